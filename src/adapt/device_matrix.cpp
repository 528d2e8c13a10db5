// Each operation is Eigen's on the host, and one of device/matrix_tasks.hpp on a GPU.
#include "adapt/device_matrix.hpp"

#include "device/matrix_tasks.hpp"

namespace mc::detail {

using Eigen::Index;

DeviceMatrix::DeviceMatrix(Index rows, Index columns, Device& gpu)
    : gpu_(&gpu), rows_(rows), columns_(columns), buffer_(gpu.borrow(size() * sizeof(double))) {}

DeviceMatrix::DeviceMatrix(Matrix values, Device* gpu) : rows_(values.rows()), columns_(values.cols()) {
  if (gpu == nullptr) {
    host_ = std::move(values);
    return;
  }
  *this = DeviceMatrix(rows_, columns_, *gpu);
  if (size() > 0) gpu->upload(entries(), values.data(), size() * sizeof(double));
}

DeviceMatrix::DeviceMatrix(Device& gpu, Grid grid, Index chains, Index columns)
    : DeviceMatrix(chains, columns, gpu) {
  copy_in({.from = {grid.values, 1, grid.stride}});
}

DeviceMatrix::DeviceMatrix(const DeviceMatrix& other)
    : rows_(other.rows_), columns_(other.columns_), host_(other.host_) {
  if (other.gpu_ != nullptr) *this = DeviceMatrix(*other.gpu_, {other.entries(), rows_}, rows_, columns_);
}

DeviceMatrix DeviceMatrix::zero(Index rows, Index columns, Device* gpu) {
  if (gpu == nullptr) return DeviceMatrix(Matrix::Zero(rows, columns));
  DeviceMatrix result(rows, columns, *gpu);
  gpu->clear(result.entries(), result.size() * sizeof(double));
  return result;
}

DeviceMatrix DeviceMatrix::stacked(const std::deque<DeviceMatrix>& parts, Device* gpu) {
  Index rows = 0;
  for (const DeviceMatrix& part : parts) rows += part.rows();
  const Index columns = parts.front().cols();
  DeviceMatrix all = gpu == nullptr ? DeviceMatrix(Matrix(rows, columns)) : DeviceMatrix(rows, columns, *gpu);
  rows = 0;
  for (const DeviceMatrix& part : parts) {
    const DeviceMatrix moved = part.gpu_ == gpu ? DeviceMatrix() : DeviceMatrix(part.fetch(), gpu);
    const DeviceMatrix& here = part.gpu_ == gpu ? part : moved;
    if (gpu == nullptr) all.host_.middleRows(rows, part.rows()) = here.host_;
    if (gpu != nullptr) all.copy_in({.from = here.view()}, rows, part.rows());
    rows += part.rows();
  }
  return all;
}

Matrix DeviceMatrix::fetch() const& {
  if (gpu_ == nullptr) return host_;
  Matrix values(rows_, columns_);
  if (size() > 0) gpu_->download(values.data(), entries(), size() * sizeof(double));
  return values;
}

Matrix DeviceMatrix::fetch() && { return gpu_ == nullptr ? std::move(host_) : fetch(); }

void DeviceMatrix::move_to(Device* gpu) {
  if (gpu != gpu_) *this = DeviceMatrix(fetch(), gpu);
}

void DeviceMatrix::persist(Archive& archive) {
  Matrix values = archive.is_reading() ? Matrix() : fetch();
  detail::persist(archive, values);
  if (archive.is_reading()) *this = DeviceMatrix(std::move(values));
}

Strided DeviceMatrix::view() const { return {entries(), 1, rows_}; }

void DeviceMatrix::copy_in(CopyEntries task, Index first, Index count) {
  task.to = entries() + first;
  task.rows = count < 0 ? rows_ : count;
  task.column_step = rows_;
  gpu_->for_each(task.rows * columns_, MatrixTask{task});
}

DeviceMatrix DeviceMatrix::select(const std::vector<int>& chosen) const {
  if (gpu_ == nullptr) return DeviceMatrix(host_(chosen, Eigen::all));
  const Buffer rows = gpu_->borrow(chosen.size() * sizeof(int));
  if (!chosen.empty()) gpu_->upload(rows.get(), chosen.data(), chosen.size() * sizeof(int));
  DeviceMatrix result(std::ssize(chosen), columns_, *gpu_);
  result.copy_in({.from = view(), .chosen = static_cast<const int*>(rows.get())});
  return result;
}

DeviceMatrix DeviceMatrix::select(Index first, Index count, Index step) const {
  if (gpu_ == nullptr) return DeviceMatrix(host_(Eigen::seqN(first, count, step), Eigen::all));
  DeviceMatrix result(count, columns_, *gpu_);
  result.copy_in({.from = {entries() + first, step, rows_}});
  return result;
}

DeviceMatrix DeviceMatrix::transposed() const {
  if (gpu_ == nullptr) return DeviceMatrix(host_.transpose());
  DeviceMatrix result(columns_, rows_, *gpu_);
  result.copy_in({.from = view().transposed()});
  return result;
}

void DeviceMatrix::shift_columns(const Vector& shifts) {
  if (gpu_ != nullptr) return copy_in({.from = view(), .shifts = DeviceMatrix(shifts, gpu_).entries()});
  for (Index k = 0; k < columns_; ++k) host_.col(k).array() += shifts[k];
}

void DeviceMatrix::scale_columns(const Vector& factors) {
  if (gpu_ != nullptr) return copy_in({.from = view(), .scales = DeviceMatrix(factors, gpu_).entries()});
  for (Index k = 0; k < columns_; ++k) host_.col(k) *= factors[k];
}

void DeviceMatrix::add(const DeviceMatrix& other, double factor) {
  if (gpu_ != nullptr) return copy_in({.from = other.view(), .factor = factor, .adds = true});
  host_ += factor * other.host_;
}

void DeviceMatrix::add_squares(const DeviceMatrix& other) {
  if (gpu_ != nullptr) return copy_in({.from = other.view(), .squares = true, .adds = true});
  host_ += other.host_.cwiseAbs2();
}

DeviceMatrix centered(DeviceMatrix rows) {
  if (rows.gpu() == nullptr) return DeviceMatrix(centered(std::move(rows).fetch()));
  rows.shift_columns(-rows.column_means());
  return rows;
}

}  // namespace mc::detail
