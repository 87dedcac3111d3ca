/// A disk, an SSD or an array of either, as the models that use one see it.
#pragma once

#include <strata/kernel/parameters.hpp>
#include <strata/kernel/simulation.hpp>

#include <memory>

namespace strata {

class ModelSource;

namespace disk {
struct Design;
struct Activity;
} // namespace disk

/// A block is one sector of this size.
inline constexpr std::uint64_t sector_bytes = 512;

struct StorageRequest {
    std::uint64_t block = 0;
    std::uint32_t sectors = 1;
    bool write = false;
    Action done; ///< called when it completes, never from within `submit`; may be empty
};

/// Time is in seconds. Storage must not outlive its simulation, nor be destroyed while the
/// simulation still runs.
class Storage {
public:
    virtual ~Storage() = default;

    /// Throws `Error` for a request that is empty or reaches past `blocks()`.
    virtual void submit(const StorageRequest& request) = 0;

    virtual std::uint64_t blocks() const = 0;
    /// The time spent serving requests up to now, as a mean over its drives, and over an SSD's
    /// channels. Divided by the time, it is the utilisation.
    virtual Time busy_time() const = 0;
    /// The number of requests that were submitted and are not yet done.
    virtual std::size_t present() const = 0;
};

/// Copies of a configuration, and all storage made from them, share one description of the drive.
class StorageConfig {
public:
    /// The default is one built-in hard disk, which serves first come, first served.
    StorageConfig();

    /// Reads the keys `SECTION.drive` ("hdd", "ssd" or a file), `.scheduler`, `.raid`, `.count` and
    /// the keys that depend on them. Throws `Error`.
    static StorageConfig read(ModelSource& source, const std::string& section);
    /// Reads the same keys, but looks for a drive's file from the working folder.
    static StorageConfig read(Parameters& parameters, const std::string& section);

    std::uint64_t blocks() const;
    /// A line for reports, such as "RAID 5 of 4 x Strata hard disk, sstf".
    std::string description() const;

    /// `activity`, unless it is null, is told where the time goes.
    std::unique_ptr<Storage> make(Simulation& sim, disk::Activity* activity = nullptr) const;

    const disk::Design& design() const { return *design_; }

private:
    explicit StorageConfig(std::shared_ptr<const disk::Design> design)
        : design_(std::move(design)) {}

    std::shared_ptr<const disk::Design> design_;
};

} // namespace strata
