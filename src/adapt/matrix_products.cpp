// The products and the sums of a DeviceMatrix.
#include <algorithm>

#include "adapt/decompositions.hpp"
#include "adapt/device_matrix.hpp"
#include "device/matrix_tasks.hpp"

namespace mc::detail {

/// A long sum with few results is cut into chunks, so that it has threads for a GPU.
template <class Task>
DeviceMatrix DeviceMatrix::multiplied(Task task) const {
  constexpr std::int64_t enough_threads = 32'768, most_chunks = 256, shortest_chunk = 16;
  constexpr std::int64_t in_a_sector = 4;  // of the 32 bytes that a GPU reads at once
  const std::int64_t wanted = std::max(enough_threads / std::max<std::int64_t>(task.threads(), 1),
                                       task.reads_along() ? in_a_sector : 1);
  task.chunks = std::clamp<std::int64_t>(std::min(wanted, task.depth / shortest_chunk), 1, most_chunks);
  DeviceMatrix parts(task.rows, task.columns * task.chunks, *gpu_);
  task.to = parts.entries();
  gpu_->for_each(task.threads(), MatrixTask{task});
  if (task.chunks == 1) return parts;
  DeviceMatrix total(task.rows, task.columns, *gpu_);
  const SumProducts<1> sum{.left = {parts.entries(), 1, total.size()},
                           .rows = total.size(),
                           .depth = task.chunks,
                           .to = total.entries()};
  gpu_->for_each(sum.threads(), MatrixTask{sum});
  return total;
}

DeviceMatrix DeviceMatrix::times(const DeviceMatrix& right) const {
  if (gpu_ == nullptr) return DeviceMatrix(product(host_, right.host_));
  if (right.columns_ == 1) return multiplied(SumProducts<1>{view(), right.view(), 0, rows_, columns_});
  return multiplied(SumProducts<product_tile>{view(), right.view(), 0, rows_, columns_, right.columns_});
}

DeviceMatrix DeviceMatrix::cross(const DeviceMatrix& right) const {
  if (gpu_ == nullptr) {
    // It is the left one that is copied.
    return columns_ <= right.columns_ ? DeviceMatrix(cross_product(host_, right.host_))
                                      : DeviceMatrix(cross_product(right.host_, host_).transpose());
  }
  const Strided left = view().transposed();
  if (right.columns_ == 1) return multiplied(SumProducts<1>{left, right.view(), 0, columns_, rows_});
  return multiplied(SumProducts<product_tile>{left, right.view(), 0, columns_, rows_, right.columns_});
}

void DeviceMatrix::add_product(const DeviceMatrix& left, const DeviceMatrix& right) {
  if (gpu_ == nullptr) {
    host_ += product(left.host_, right.host_.transpose());
    return;
  }
  const SumProducts<product_tile> task{.left = left.view(),
                                       .right = right.view().transposed(),
                                       .rows = rows_,
                                       .depth = left.columns_,
                                       .columns = columns_,
                                       .adds = true,
                                       .to = entries()};
  gpu_->for_each(task.threads(), MatrixTask{task});
}

Vector DeviceMatrix::row_sums() const {
  if (gpu_ == nullptr) return host_.rowwise().sum();
  return multiplied(SumProducts<1>{view(), {}, 0, rows_, columns_}).fetch();
}

Vector DeviceMatrix::column_means() const {
  if (gpu_ == nullptr) return host_.colwise().mean();
  return multiplied(SumProducts<1>{view().transposed(), {}, 0, columns_, rows_}).fetch() /
         static_cast<double>(rows_);
}

Vector DeviceMatrix::row_dots(const DeviceMatrix& other) const {
  if (gpu_ != nullptr)
    return multiplied(SumProducts<1>{view(), {other.entries(), rows_}, 1, rows_, columns_}).fetch();
  Vector dots = Vector::Zero(rows_);
  for (Eigen::Index k = 0; k < columns_; ++k) dots += host_.col(k).cwiseProduct(other.host_.col(k));
  return dots;
}

Vector DeviceMatrix::column_dots(const DeviceMatrix& other) const {
  if (gpu_ == nullptr) return host_.cwiseProduct(other.host_).colwise().sum();
  return multiplied(SumProducts<1>{view().transposed(), {other.entries(), 1}, rows_, columns_, rows_})
      .fetch();
}

}  // namespace mc::detail
