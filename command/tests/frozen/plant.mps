* A small production plan.
NAME          PLANT
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  LABOUR
 G  ORDERS
 E  BALANCE
COLUMNS
    CHAIRS    PROFIT             6.0   LABOUR             2.0
    CHAIRS    ORDERS             1.0
    TABLES    PROFIT             9.0   LABOUR             3.0
    TABLES    ORDERS             1.0   BALANCE            1.0
    STOCK     BALANCE            1.0
RHS
    RHS       PROFIT           -10.0   LABOUR            11.0
    RHS       ORDERS             1.0   BALANCE            1.0
RANGES
    RNG       ORDERS             5.0
BOUNDS
 UP BND       TABLES             2.0
 FR BND       STOCK
QUADOBJ
    CHAIRS    CHAIRS            -1.6
    CHAIRS    TABLES            -0.5
    TABLES    TABLES            -1.5
ENDATA
