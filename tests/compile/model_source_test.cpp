// Finding the model's type in a user's file.
#include "frontends/compile/model_source.hpp"

#include <gmock/gmock.h>

#include <manychain/error.hpp>

#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string type_in(std::string_view source, const std::string& wanted = {}) {
  const ScratchFolder folder;
  return detail::find_model(folder.write("model.hpp", source), wanted).type;
}

TEST(ModelType, IsTheOneWhoseConstructorTakesABuilder) {
  EXPECT_EQ(type_in("struct Helper { Helper(int); }; struct M { explicit M(mc::Builder& b) : x{1} {} };"),
            "M");
  EXPECT_EQ(type_in("class alignas(8) M final : public a::Base<3> { public: M ( Builder & ); };"), "M");
  EXPECT_EQ(
      type_in("struct Part { Part(mc::Builder& b, int size); }; struct M { M(::mc::Builder&, int k = 2); };"),
      "M");
  EXPECT_EQ(
      type_in("\xEF\xBB\xBFstruct M {\r\n template <class At> void f(At&) {}\r\n M(mc::Builder&);\r\n};"),
      "M");
}

TEST(ModelType, HasItsNamespaces) {
  EXPECT_EQ(
      type_in(
          "using namespace mc; namespace a::b { namespace { struct O { struct M { M(Builder&); }; }; } }"),
      "a::b::O::M");
  EXPECT_EQ(type_in("namespace a { void f() { if (1) {} } } struct M { M(mc::Builder&); };"), "M");
}

TEST(ModelType, IsNotInCommentsStringsOrMacros) {
  EXPECT_EQ(type_in(R"cpp(
              // struct A { A(mc::Builder&); };
              /* struct B { B(mc::Builder&); }; { */
#define C            \
                struct C {         \
                  C(mc::Builder&); \
                };
              const char* d = "\" struct D { D(mc::Builder&); };";
              const char* e = R"x(")" struct E { E(mc::Builder&); };)x";
              const int many = 1'000;
              const char brace = '{';
              struct M {
                M(mc::Builder&);
              };
            )cpp"),
            "M");
}

TEST(ModelType, IsChosenByNameAmongSeveral) {
  const char* source = "namespace n { struct A { A(mc::Builder&); }; } struct B { B(mc::Builder&); };";
  EXPECT_THAT([&] { type_in(source); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("n::A, B"), HasSubstr("--model"))));
  EXPECT_EQ(type_in(source, "A"), "n::A");
  EXPECT_EQ(type_in(source, "B"), "B");
  EXPECT_THAT([&] { type_in(source, "Other"); }, ThrowsMessage<InputError>(HasSubstr("it holds n::A, B")));
}

TEST(ModelType, MustBeNamedIfIncludedOrATemplate) {
  for (const char* source :
       {"#include \"mix.hpp\"\n", "template <int K> struct Mix { Mix(mc::Builder&); };"}) {
    EXPECT_THAT([&] { type_in(source); }, ThrowsMessage<InputError>(HasSubstr("--model")));
    EXPECT_EQ(type_in(source, "Mix<3>"), "Mix<3>");
  }
}

TEST(ModelType, IsRefusedWhereTheFileIsMissingOrCutShort) {
  EXPECT_THAT([] { detail::find_model("absent.hpp"); }, ThrowsMessage<InputError>(HasSubstr("absent.hpp")));
  for (const char* source : {"", "}}", "/*", "\"\\", "R\"x", "\\", "struct M { M(mc::Builder"}) {
    EXPECT_THROW(type_in(source), InputError) << source;
  }
}

}  // namespace
}  // namespace mc::test
