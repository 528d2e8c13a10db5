// Splits a cell around its number, and looks for a currency in what is left.
#include "data/numbers.hpp"

#include <algorithm>
#include <string>

#include "base/words.hpp"
#include "data/unicode.hpp"

namespace mc::detail {
namespace {

/// ISO 4217, without the codes that are also words: PEN 1 may well be a label.
constexpr std::string_view currency_codes =
    " AED AFN AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BRL BSD BTC BTN BWP BYN BZD"
    " CAD CDF CHF CLP CNY COP CRC CVE CZK DEM DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP FRF GBP GHS GIP"
    " GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW"
    " KWD KYD KZT LAK LBP LKR LRD LSL LYD MDL MGA MKD MMK MNT MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO"
    " NOK NPR NZD OMR PAB PGK PHP PKR PLN PYG QAR RMB RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE"
    " SRD SSP STN SYP SZL THB TJS TMT TND TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XOF"
    " XPF YER ZAR ZMW ZWG ";
constexpr std::string_view currency_names =
    " kr dkr nkr skr rs rp rm fr sfr zł kč ft lei лв руб грн сом тг дин din ksh tsh ush tk tl dh dhs s/ đ บาท"
    " 元 圆 块 円 万元 万円 千円 원 만원 دإ رس دك دت دم دج جم درهم ريال دينار جنيه تومان"
    " euro euros dollar dollars peso pesos rand reais rupee rupees yen yuan ";
/// Before a number these are more often labels, as in R1 and R2. So they count only before a round one.
constexpr std::string_view currency_letters = " r k p q l n bs gs kz ar ";

struct Affixed {
  std::string before, number, after;
};

/// Without the signs, brackets and stops that may stand around a currency.
std::string bare_affix(std::string affix) {
  std::erase_if(affix,
                [](char letter) { return std::string_view(" ()+-<>~.,").find(letter) != std::string::npos; });
  return affix;
}

/// Typographic spaces, apostrophes and minus signs become plain ones.
std::string with_ascii_marks(std::string_view cell) {
  std::string text(cell);
  for (const auto& [mark, plain] : {std::pair<std::string_view, char>("\u00A0", ' '),
                                    {"\u202F", ' '},
                                    {"\u2019", '\''},
                                    {"\u2212", '-'},
                                    {"\u2013", '-'}}) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;)
      text.replace(at, mark.size(), 1, plain);
  }
  return text;
}

/// The number may have its marks anywhere, as in India's 1,23,456.
std::optional<Affixed> split_amount(std::string_view cell) {
  constexpr std::size_t longest = 60;
  if (cell.size() > longest || std::ranges::none_of(cell, is_digit)) return {};
  const std::string text = with_ascii_marks(cell);
  const std::size_t first = text.find_first_of("0123456789");
  const std::size_t end = text.find_last_of("0123456789") + 1;
  if (text.find_first_not_of("0123456789.,' ", first) < end) return {};
  return Affixed{bare_affix(text.substr(0, first)), text.substr(first, end - first),
                 bare_affix(text.substr(end))};
}

bool is_listed(const std::string& affix, std::string_view list) {
  const std::string word = " " + affix + " ";
  const auto same = [](char left, char right) { return to_lower(left) == to_lower(right); };
  return std::search(list.begin(), list.end(), word.begin(), word.end(), same) != list.end();
}

bool names_currency(const std::string& affix) {
  constexpr std::size_t longest = 12;
  if (affix.empty() || affix.size() > longest) return false;
  return has_currency_sign(affix) || is_listed(affix, currency_codes) || is_listed(affix, currency_names);
}

/// FR10 and RM101 are labels. An amount has a sign, a space or decimals.
bool is_label(std::string_view cell) {
  return !is_digit(cell.front()) && std::ranges::all_of(cell, [](char letter) {
    return is_digit(letter) || letter == '-' || is_letter(letter);
  });
}

}  // namespace

bool is_amount(std::string_view cell) {
  const std::optional<Affixed> parts = split_amount(cell);
  return parts && !is_label(cell) && (names_currency(parts->before) || names_currency(parts->after));
}

bool may_be_amount(std::string_view cell) {
  const std::optional<Affixed> parts = split_amount(cell);
  if (!parts) return false;
  if (names_currency(parts->before) || names_currency(parts->after)) return true;
  const std::string& number = parts->number;
  const bool is_round = number.size() > 1 && number.back() == '0';
  if (parts->after == "%" || (is_round && is_listed(parts->before, currency_letters))) return true;
  const bool has_cents = number.size() > 3 && !is_digit(number[number.size() - 3]);
  const bool has_thousands = number.size() > 4 && !is_digit(number[number.size() - 4]);
  return (has_cents || has_thousands) && !(parts->before.empty() && parts->after.empty());
}

}  // namespace mc::detail
