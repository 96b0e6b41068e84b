// Constrained least squares on Eigen's matrices, which are column-major and so need no copy:
// unmix a spectrum into shares that are not negative and sum to one.
//
//     c++ eigen.cpp $(pkg-config --cflags --libs denseqp eigen3)
#include <denseqp.h>

#include <Eigen/Core>
#include <iostream>
#include <stdexcept>

static Eigen::VectorXd unmix(const Eigen::Ref<const Eigen::MatrixXd> &pure, const Eigen::VectorXd &mixture) {
    const Eigen::Index n = pure.cols();
    const Eigen::VectorXd zeros = Eigen::VectorXd::Zero(n), ones = Eigen::VectorXd::Ones(n);
    const double total = 1;
    denseqp_problem problem{};
    problem.size = sizeof problem;
    problem.n = n;
    problem.h_form = DENSEQP_H_LEAST_SQUARES;
    problem.h = pure.data();
    problem.h_rows = pure.rows();
    problem.ldh = pure.outerStride();
    problem.b = mixture.data();
    problem.lower = zeros.data();
    problem.m = 1;
    problem.a = ones.data();
    problem.row_lower = problem.row_upper = &total;

    Eigen::VectorXd shares(n);
    denseqp_result result{};
    result.size = sizeof result;
    result.x = shares.data();
    if (!denseqp_is_solved(denseqp_solve(&problem, nullptr, &result, nullptr, 0)))
        throw std::runtime_error(result.message);
    return shares;
}

int main() {
    const Eigen::ArrayXd wavelength = Eigen::ArrayXd::LinSpaced(60, 0, 6);
    Eigen::MatrixXd pure(wavelength.size(), 4);
    for (int j = 0; j < pure.cols(); j++) pure.col(j) = (-(wavelength - j - 1).square()).exp();
    const auto visible = pure.topRows(50);
    std::cout << "shares " << unmix(visible, 0.7 * visible.col(0) + 0.3 * visible.col(2)).transpose() << '\n';
}
