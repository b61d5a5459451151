// The user's private cache. An entry is a folder named for a hash of everything that went into it, so it never changes:
// it is filled under another name and appears by one atomic rename, which makes parallel runs safe without a lock.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace jmmvm::cli {

class CacheKey {
public:
    CacheKey& add(std::string_view part);
    std::string digest() const;

private:
    std::string parts_;
};

// The absolute path of the key's entry. If there is none yet, `fill` is given an empty folder that will become it.
std::string cached_folder(const CacheKey& key, const std::function<void(const std::string& folder)>& fill);

}  // namespace jmmvm::cli
