// Knows an amount of money when it sees one, in any currency.
#pragma once

#include <string_view>

namespace mc::detail {

/// A number with a currency's sign, code or short name on either side: ₹53.5, R$ 1.200,50, 12 kr, USD 7.
bool is_amount(std::string_view cell);

/// Also a few other letters beside a number with decimals, as in R 53.50.
bool may_be_amount(std::string_view cell);

}  // namespace mc::detail
