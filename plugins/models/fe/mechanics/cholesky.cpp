#include "mechanics/cholesky.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mechanics/cholesky.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

/// A tile stays in registers only if the loops over it are unrolled.
#undef PRUMO_UNROLLED
#define PRUMO_UNROLLED _Pragma("GCC unroll 8")

HWY_BEFORE_NAMESPACE();
namespace prumo::fe::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Column = Pattern::Column;

/// The arithmetic on blocks of one size. A block's depth is its distance from its column's end,
/// which is the same for a row in every column of a supernode.
template <size_t size>
class Blocks {
 public:
  Blocks(const Pattern& pattern, double* blocks)
      : pattern_(pattern), row_nodes_(pattern.row_nodes.data()), blocks_(blocks) {}

  bool factorize(uint32_t* depths) const {
    const Column* const columns = pattern_.columns.data();
    const Pattern::Update* update = pattern_.updates.data();
    for (const Pattern::Supernode& target : pattern_.supernodes) {
      const Column* const first = columns + target.first;
      const uint32_t height = first->end - first->begin;
      for (uint32_t depth = height; depth > 0; --depth)
        depths[row_nodes_[first->end - depth]] = depth;
      for (; update != pattern_.updates.data() + target.updates_end; ++update)
        apply(*update, first, depths);
      for (const Column* column = first; column != columns + target.end; ++column) {
        const uint32_t own = column->end - column->begin;
        if (column != first) subtract({first, column, depths}, own, own, 0, *column);
        if (!factorize_pivot(block(column->begin))) return false;
        for (uint32_t b = column->begin + 1; b < column->end; ++b)
          divide(block(b), block(column->begin));
      }
    }
    return true;
  }

  void solve(double* vector, double* pieces) const {
    for (const Column& column : pattern_.columns)
      std::copy_n(vector + size * column.node, size, pieces + stride * column.node);
    for (const Column& column : pattern_.columns) substitute_forward(column, pieces);
    for (size_t j = pattern_.columns.size(); j-- > 0;)
      substitute_back(pattern_.columns[j], pieces, vector);
  }

 private:
  static constexpr size_t stride = Cholesky::stride(size);
  using Tag = hn::CappedTag<double, stride>;
  using Vector = hn::Vec<Tag>;
  static constexpr size_t lanes = hn::MaxLanes(Tag());
  /// The vectors of a block's column.
  static constexpr size_t parts = (size + lanes - 1) / lanes;
  /// The registers that hold sums; a quarter are left for the operands.
  static constexpr size_t registers = HWY_TARGET == HWY_AVX2 ? 12 : 24;
  /// The blocks that are updated together.
  static constexpr uint32_t tile = std::clamp<size_t>(registers / (size * parts), 1, 4);

  /// Finished columns of one supernode, and by node the depths in the supernode that they update.
  struct Source {
    const Column *first, *end;
    const uint32_t* depths;
  };

  HWY_INLINE double* block(size_t index) const { return blocks_ + index * size * stride; }

  /// Takes from `target` the source's rows from `depth` down, each times its row at `right`.
  template <uint32_t rows>
  HWY_INLINE void subtract_tile(const Source& source, uint32_t right, uint32_t depth,
                                const Column& target) const {
    const Tag d;
    double* into[rows * parts];
    Vector sums[rows * parts][size];
    PRUMO_UNROLLED for (size_t r = 0; r < rows * parts; ++r) {
      const uint32_t node = row_nodes_[source.first->end - depth + r / parts];
      into[r] = block(target.end - source.depths[node]) + r % parts * lanes;
      PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
        sums[r][j] = hn::Load(d, into[r] + j * stride);
      }
    }
    const Column* column = source.first;
    do {
      const double *a = block(column->end - depth), *b = block(column->end - right);
      PRUMO_UNROLLED for (size_t k = 0; k < size; ++k) {
        Vector left[rows * parts];
        PRUMO_UNROLLED for (size_t r = 0; r < rows * parts; ++r) {
          left[r] = hn::Load(d, a + (r / parts * size + k) * stride + r % parts * lanes);
        }
        PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
          const Vector factor = hn::Set(d, b[k * stride + j]);
          PRUMO_UNROLLED for (size_t r = 0; r < rows * parts; ++r) {
            sums[r][j] = hn::NegMulAdd(left[r], factor, sums[r][j]);
          }
        }
      }
    } while (++column != source.end);
    PRUMO_UNROLLED for (size_t r = 0; r < rows * parts; ++r) {
      PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
        hn::Store(sums[r][j], d, into[r] + j * stride);
      }
    }
  }

  /// The same for the rows from `depth` down to just above `stop`.
  HWY_NOINLINE void subtract(const Source& source, uint32_t right, uint32_t depth, uint32_t stop,
                             const Column& target) const {
    for (; depth >= stop + tile; depth -= tile) subtract_tile<tile>(source, right, depth, target);
    if constexpr (tile > 2) {
      if (depth >= stop + 2) {
        subtract_tile<2>(source, right, depth, target);
        depth -= 2;
      }
    }
    if (tile > 1 && depth > stop) subtract_tile<1>(source, right, depth, target);
  }

  /// A band of the source's rows at a time, which stays in the cache for all the target's columns.
  HWY_INLINE void apply(const Pattern::Update& update, const Column* first,
                        const uint32_t* depths) const {
    constexpr uint32_t band = 8;
    static_assert(band >= Pattern::widest_supernode);
    const Column* const columns = pattern_.columns.data();
    const Source source{columns + update.first, columns + update.end, depths};
    const uint32_t height = first->end - first->begin;
    for (uint32_t top = update.depth, stop = 0; top > 0; top = stop) {
      stop = top > 2 * band ? top - band : 0;
      for (uint32_t right = update.depth; right > update.depth - update.inside; --right) {
        const Column& target = first[height - depths[row_nodes_[source.first->end - right]]];
        subtract(source, right, std::min(top, right), stop, target);
      }
    }
  }

  /// Leaves the lower factor, with the reciprocals on its diagonal. No step waits for a root.
  static HWY_INLINE bool factorize_pivot(double* pivot) {
    double a[size][size];
    PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
      PRUMO_UNROLLED for (size_t i = j; i < size; ++i) a[j][i] = pivot[j * stride + i];
    }
    PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
      if (!(a[j][j] > 0)) return false;
      const double reciprocal = 1 / a[j][j], root = std::sqrt(reciprocal);
      pivot[j * stride + j] = root;
      PRUMO_UNROLLED for (size_t k = j + 1; k < size; ++k) {
        pivot[j * stride + k] = a[j][k] * root;
        const double share = a[j][k] * reciprocal;
        PRUMO_UNROLLED for (size_t i = k; i < size; ++i) a[k][i] -= a[j][i] * share;
      }
    }
    return true;
  }

  static HWY_INLINE void divide(double* a, const double* pivot) {
    const Tag d;
    PRUMO_UNROLLED for (size_t part = 0; part < parts; ++part) {
      Vector columns[size];
      PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
        Vector sum = hn::Load(d, a + j * stride + part * lanes);
        PRUMO_UNROLLED for (size_t k = 0; k < j; ++k) {
          sum = hn::NegMulAdd(hn::Set(d, pivot[k * stride + j]), columns[k], sum);
        }
        columns[j] = hn::Mul(hn::Set(d, pivot[j * stride + j]), sum);
        hn::Store(columns[j], d, a + j * stride + part * lanes);
      }
    }
  }

  HWY_INLINE void substitute_forward(const Column& column, double* pieces) const {
    const Tag d;
    const double* const pivot = block(column.begin);
    double* const own = pieces + stride * column.node;
    Vector x[size];
    PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
      double sum = own[j];
      PRUMO_UNROLLED for (size_t k = 0; k < j; ++k) sum -= pivot[k * stride + j] * own[k];
      own[j] = sum * pivot[j * stride + j];
      x[j] = hn::Set(d, own[j]);
    }
    for (uint32_t b = column.begin + 1; b < column.end; ++b) {
      PRUMO_UNROLLED for (size_t part = 0; part < parts; ++part) {
        double* const piece = pieces + stride * row_nodes_[b] + part * lanes;
        Vector sum = hn::Load(d, piece);
        PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
          sum = hn::NegMulAdd(hn::Load(d, block(b) + j * stride + part * lanes), x[j], sum);
        }
        hn::Store(sum, d, piece);
      }
    }
  }

  HWY_INLINE void substitute_back(const Column& column, double* pieces, double* vector) const {
    const Tag d;
    HWY_ALIGN double products[size][stride];
    PRUMO_UNROLLED for (size_t part = 0; part < parts; ++part) {
      Vector sums[size];
      PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) sums[j] = hn::Zero(d);
      for (uint32_t b = column.end - 1; b > column.begin; --b) {
        const Vector x = hn::Load(d, pieces + stride * row_nodes_[b] + part * lanes);
        PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
          sums[j] = hn::MulAdd(hn::Load(d, block(b) + j * stride + part * lanes), x, sums[j]);
        }
      }
      PRUMO_UNROLLED for (size_t j = 0; j < size; ++j) {
        hn::Store(sums[j], d, products[j] + part * lanes);
      }
    }
    const double* const pivot = block(column.begin);
    double* const own = pieces + stride * column.node;
    double x[size];
    PRUMO_UNROLLED for (size_t back = 1; back <= size; ++back) {
      const size_t j = size - back;
      double sum = own[j];
      PRUMO_UNROLLED for (size_t i = 0; i < size; ++i) sum -= products[j][i];
      PRUMO_UNROLLED for (size_t i = size - 1; i > j; --i) sum -= pivot[j * stride + i] * x[i];
      x[j] = sum * pivot[j * stride + j];
      own[j] = vector[size * column.node + j] = x[j];
    }
  }

  const Pattern& pattern_;
  const uint32_t* row_nodes_;
  double* blocks_;
};

bool factorize_blocks(const Pattern& pattern, size_t size, double* blocks, uint32_t* depths) {
  if (size == 2) return Blocks<2>(pattern, blocks).factorize(depths);
  if (size == 3) return Blocks<3>(pattern, blocks).factorize(depths);
  return Blocks<6>(pattern, blocks).factorize(depths);
}

void solve_blocks(const Pattern& pattern, size_t size, double* blocks, double* vector,
                  double* pieces) {
  if (size == 2) return Blocks<2>(pattern, blocks).solve(vector, pieces);
  if (size == 3) return Blocks<3>(pattern, blocks).solve(vector, pieces);
  Blocks<6>(pattern, blocks).solve(vector, pieces);
}

}  // namespace prumo::fe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prumo::fe {

HWY_EXPORT(factorize_blocks);
HWY_EXPORT(solve_blocks);

void Cholesky::clear() {
  constexpr size_t line = 8;  // numbers in a cache line, on which the blocks start
  const size_t entries = pattern_.row_nodes.size() * size_ * stride(size_);
  depths_.resize(pattern_.diagonals.size());
  storage_.assign(line + entries + depths_.size() * stride(size_), 0.0);
  blocks_ = storage_.data() + -reinterpret_cast<uintptr_t>(storage_.data()) / sizeof(double) % line;
  pieces_ = blocks_ + entries;
}

bool Cholesky::factorize() {
  return HWY_DYNAMIC_DISPATCH(factorize_blocks)(pattern_, size_, blocks_, depths_.data());
}

void Cholesky::solve(double* vector) const {
  HWY_DYNAMIC_DISPATCH(solve_blocks)(pattern_, size_, blocks_, vector, pieces_);
}

}  // namespace prumo::fe
#endif
