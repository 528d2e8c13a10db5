// The scopes form a stack, and so do those of the checkpoint being resumed.
#include "archive/checkpointer.hpp"

#include <algorithm>
#include <utility>

namespace mc::detail {

Checkpointer::Scope::Scope(Checkpointer* checkpointer, std::string name, Persist persist, Reading reading)
    : checkpointer_(checkpointer) {
  if (checkpointer == nullptr) return;
  Open entered{std::move(name), std::move(persist), reading};
  if (!checkpointer->awaited_.empty()) {
    Archive& archive = *checkpointer->resumed_;
    archive.require(checkpointer->awaited_.front() == entered.name, entered.name);
    for (const Open& scope : checkpointer->open_) {
      if (scope.reading == again) scope.transfer(archive);
    }
    entered.transfer(archive);
    checkpointer->awaited_.erase(checkpointer->awaited_.begin());
    if (checkpointer->awaited_.empty()) checkpointer->resumed_.reset();
  }
  checkpointer->open_.push_back(std::move(entered));
}

Checkpointer::Scope::~Scope() {
  if (checkpointer_ != nullptr) checkpointer_->open_.pop_back();
}

void Checkpointer::save(Archive& archive, std::size_t left_out) const {
  const std::span saved(open_.data(), open_.size() - left_out);
  std::vector<std::string> names;
  for (const Open& scope : saved) names.push_back(scope.name);
  archive("scopes", names);
  for (const Open& scope : saved) scope.transfer(archive);
}

void Checkpointer::transfer(Archive& archive) const {
  for (const Open& scope : open_) scope.transfer(archive);
}

void Checkpointer::resume_from(std::shared_ptr<Archive> archive) {
  resumed_ = std::move(archive);
  (*resumed_)("scopes", awaited_);
  resumed_->require(awaited_.size() > open_.size(), "scopes");
  awaited_.erase(awaited_.begin(), awaited_.begin() + std::ssize(open_));
}

bool Checkpointer::awaits(const std::string& name) const {
  return std::ranges::find(awaited_, name) != awaited_.end();
}

}  // namespace mc::detail
