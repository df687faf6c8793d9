// Exact products of polynomials that count nodes by depth.
#pragma once

#include <cstdint>

#include "search/pacer.hpp"

namespace hopdist::search {

// Coefficients, from that of x^0 on. None is negative.
struct Polynomial {
  const std::int32_t* terms;
  std::int64_t size;
};

// Adds the product's a.size + b.size - 1 coefficients to `sum`. Each must be below 2^61.
void add_product(Pacer& pacer, Polynomial a, Polynomial b, std::int64_t* sum);

}  // namespace hopdist::search
