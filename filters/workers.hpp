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

    /// Calls job(0) on this thread, and job(1) to job(count - 1) on whichever thread is free first.
    /// So on a busy machine the caller does the work rather than wait for a thread to get its turn.
    /// The others are started when first needed. The job must not throw.
    void run(int count, const std::function<void(int)> &job);

private:
    void work();
    void take_jobs(std::unique_lock<std::mutex> &lock);

    std::mutex mutex_;
    std::condition_variable started_;
    std::condition_variable finished_;
    const std::function<void(int)> *job_ = nullptr;
    int next_ = 0;
    int count_ = 0;
    int unfinished_ = 0;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

} // namespace detile::av
