// The scopes form a stack, and so do those of the checkpoint being resumed.
#include "archive/keeper.hpp"

#include <algorithm>
#include <utility>

namespace mc::detail {

Keeper::Scope::Scope(Keeper* keeper, std::string name, Persist persist, Reading reading) : keeper_(keeper) {
  if (keeper == nullptr) return;
  Open entered{std::move(name), std::move(persist), reading};
  if (!keeper->awaited_.empty()) {
    Archive& archive = *keeper->resumed_;
    archive.require(keeper->awaited_.front() == entered.name, entered.name);
    for (const Open& scope : keeper->open_) {
      if (scope.reading == again) scope.transfer(archive);
    }
    entered.transfer(archive);
    keeper->awaited_.erase(keeper->awaited_.begin());
    if (keeper->awaited_.empty()) keeper->resumed_.reset();
  }
  keeper->open_.push_back(std::move(entered));
}

Keeper::Scope::~Scope() {
  if (keeper_ != nullptr) keeper_->open_.pop_back();
}

void Keeper::save(Archive& archive) const {
  std::vector<std::string> names;
  for (const Open& scope : open_) names.push_back(scope.name);
  archive("scopes", names);
  transfer(archive);
}

void Keeper::transfer(Archive& archive) const {
  for (const Open& scope : open_) scope.transfer(archive);
}

void Keeper::resume_from(std::shared_ptr<Archive> archive) {
  resumed_ = std::move(archive);
  (*resumed_)("scopes", awaited_);
  resumed_->require(awaited_.size() > open_.size(), "scopes");
  awaited_.erase(awaited_.begin(), awaited_.begin() + std::ssize(open_));
}

bool Keeper::awaits(const std::string& name) const {
  return std::find(awaited_.begin(), awaited_.end(), name) != awaited_.end();
}

}  // namespace mc::detail
