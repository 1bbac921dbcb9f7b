// SPDX-License-Identifier: BSD-2-Clause
// Slice threads, which FFmpeg does not lend to code outside it.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace detile::av {

class Workers {
public:
    Workers() = default;
    Workers(const Workers &) = delete;
    Workers &operator=(const Workers &) = delete;
    ~Workers();

    /// Calls job(0) on this thread and job(1) to job(count - 1) on others, which are started
    /// when first needed, and waits for them all. The job must not throw.
    void run(int count, const std::function<void(int)> &job);

private:
    void work(int number, uint64_t round);

    std::mutex mutex_;
    std::condition_variable started_;
    std::condition_variable finished_;
    const std::function<void(int)> *job_ = nullptr;
    uint64_t round_ = 0;
    int count_ = 0;
    int unfinished_ = 0;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

} // namespace detile::av
