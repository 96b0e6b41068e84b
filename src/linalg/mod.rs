//! Dense linear algebra. It knows nothing of optimization, and alone computes with faer and pulp.
