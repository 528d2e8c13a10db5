// A matrix that stays on the GPU whose pilots it came from, or else is the host's. An operation runs where
// its first matrix is, and the others must be there too. Only vectors cross between the two.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "adapt/matrix.hpp"
#include "device/device.hpp"

namespace mc::detail {

struct CopyEntries;
struct Strided;

class DeviceMatrix {
 public:
  DeviceMatrix() = default;
  /// A null `gpu` is the host.
  explicit DeviceMatrix(Matrix values, Device* gpu = nullptr);
  /// A copy of a grid's first chains, each as a row.
  DeviceMatrix(Device& gpu, Grid grid, Eigen::Index chains, Eigen::Index columns);
  DeviceMatrix(const DeviceMatrix& other);
  DeviceMatrix(DeviceMatrix&&) = default;
  DeviceMatrix& operator=(const DeviceMatrix& other) { return *this = DeviceMatrix(other); }
  DeviceMatrix& operator=(DeviceMatrix&&) = default;
  ~DeviceMatrix() = default;

  static DeviceMatrix zero(Eigen::Index rows, Eigen::Index columns, Device* gpu);
  /// One above the other. They may be anywhere.
  static DeviceMatrix stacked(const std::deque<DeviceMatrix>& parts, Device* gpu);

  Device* gpu() const { return gpu_; }
  Eigen::Index rows() const { return rows_; }
  Eigen::Index cols() const { return columns_; }
  Eigen::Index size() const { return rows_ * columns_; }
  /// In the GPU's memory.
  double* entries() const { return static_cast<double*>(buffer_.get()); }
  Matrix fetch() const&;
  Matrix fetch() &&;
  void move_to(Device* gpu);
  /// One that is read is the host's.
  void persist(Archive& archive);

  DeviceMatrix select(const std::vector<int>& chosen) const;
  DeviceMatrix select(Eigen::Index first, Eigen::Index count, Eigen::Index step = 1) const;
  DeviceMatrix transposed() const;

  void shift_columns(const Vector& shifts);
  void scale_columns(const Vector& factors);
  void add(const DeviceMatrix& other, double factor = 1);
  void add_squares(const DeviceMatrix& other);
  /// Adds left right'.
  void add_product(const DeviceMatrix& left, const DeviceMatrix& right);

  DeviceMatrix times(const DeviceMatrix& right) const;
  /// Its transpose times the other.
  DeviceMatrix cross(const DeviceMatrix& right) const;
  Vector row_sums() const;
  Vector column_means() const;
  Vector row_dots(const DeviceMatrix& other) const;
  Vector column_dots(const DeviceMatrix& other) const;
  Vector row_squares() const { return row_dots(*this); }
  Vector column_squares() const { return column_dots(*this); }

 private:
  /// Its entries are not set.
  DeviceMatrix(Eigen::Index rows, Eigen::Index columns, Device& gpu);

  Strided view() const;
  /// Fills `count` of its rows from `first` on, or all.
  void copy_in(CopyEntries task, Eigen::Index first = 0, Eigen::Index count = -1);
  template <class Task>
  DeviceMatrix multiplied(Task task) const;

  Device* gpu_ = nullptr;
  Eigen::Index rows_ = 0, columns_ = 0;
  Matrix host_;
  Buffer buffer_;
};

DeviceMatrix centered(DeviceMatrix rows);

/// Draws beside their gradients, which may be empty.
struct DeviceSample {
  DeviceMatrix positions, gradients;

  DeviceSample select(const std::vector<int>& chosen) const {
    return {positions.select(chosen), gradients.cols() > 0 ? gradients.select(chosen) : DeviceMatrix()};
  }
};

/// A matrix of the host's that is sent to a GPU once, when it is first needed there.
class SentOnce {
 public:
  explicit SentOnce(Matrix values) : host_(std::move(values)) {}

  const DeviceMatrix& on(Device* gpu) const {
    if (gpu == nullptr) return host_;
    if (!copy_) copy_ = std::make_shared<DeviceMatrix>(host_.fetch(), gpu);
    return *copy_;
  }
  void persist(Archive& archive) {
    host_.persist(archive);
    if (archive.is_reading()) copy_.reset();
  }

 private:
  DeviceMatrix host_;
  mutable std::shared_ptr<const DeviceMatrix> copy_;
};

}  // namespace mc::detail
