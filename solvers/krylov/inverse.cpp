#include <utility>

#include "solvers/discrete/refinement.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/krylov/state_terms.hpp"

namespace modejump {
namespace {

class KrylovInverse : public Inverse {
 public:
  KrylovInverse(std::shared_ptr<const Model> model, std::optional<Level> steps)
      : model_(std::move(model)), resolvent_(*model_, {}), steps_(steps) {
    const Box points = model_->body().grid().points();
    points.for_each([&](const Point& point) {
      if (model_->body().shape().is_unknown(point)) offsets_.push_back(points.offset(point));
    });
    if (steps) return;
    if (model_->floating_pieces() > 0 && model_->floating_rate() == 0) {
      throw InputError("equation",
                       "the body, or a piece of it, is insulated, so the operator has no inverse; "
                       "give a surface a dirichlet or robin condition, or the equation a loss");
    }
    system_ = make_accurate_system(*model_, 0, 1, [] {});
  }

  Index size() const override { return std::ssize(offsets_); }

  double entry(Index row, Index column) override { return find(column)[offsets_[row]]; }

  void column(Index column, std::span<double> values) override {
    const Vector& points = find(column);
    for (Index i = 0; i < size(); ++i) values[i] = points[offsets_[i]];
  }

 private:
  const Vector& find(Index column) {
    if (found_ == column) return points_;
    found_.reset();
    points_.assign(model_->body().grid().points().size(), 0.0);
    points_[offsets_[column]] = 1;
    if (steps_ != 0) model_->to_points(multiply(model_->from_points(points_)), points_);
    found_ = column;
    return points_;
  }

  Vector multiply(Vector x) {
    if (!steps_) {
      system_->solve(Vector(x), x);
      require_accuracy(*system_, model_->problem().tolerance);
      return x;
    }
    // A column beside a corner, or in a piece that cools fast, is tiny next to the others.
    constexpr double least_share = 1e-3;
    return MatrixFunction(resolvent_, {{free_term(resolvent_, std::move(x))}}, least_share)
        .state(model_->problem().clock->at(*steps_));
  }

  std::shared_ptr<const Model> model_;
  Resolvent resolvent_;
  std::optional<Level> steps_;
  std::vector<Index> offsets_;  ///< of the unknowns among the points
  std::unique_ptr<LinearSolver> system_;
  std::optional<Index> found_;
  Vector points_;  ///< the column last found
};

}  // namespace

std::unique_ptr<Inverse> make_krylov_inverse(std::shared_ptr<const Model> model,
                                             std::optional<Level> steps) {
  return std::make_unique<KrylovInverse>(std::move(model), steps);
}

}  // namespace modejump
