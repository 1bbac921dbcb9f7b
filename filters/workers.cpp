// SPDX-License-Identifier: BSD-2-Clause
#include "filters/workers.hpp"

namespace detile::av {

Workers::~Workers()
{
    {
        const std::lock_guard lock(mutex_);
        closing_ = true;
    }
    started_.notify_all();
    for (std::thread &thread : threads_)
        thread.join();
}

void Workers::run(int count, const std::function<void(int)> &job)
{
    if (count == 1) {
        job(0);
        return;
    }
    while (std::ssize(threads_) < count - 1)
        threads_.emplace_back(&Workers::work, this, static_cast<int>(threads_.size()) + 1, round_);

    std::unique_lock lock(mutex_);
    job_ = &job;
    count_ = count;
    unfinished_ = count - 1;
    round_++;
    lock.unlock();
    started_.notify_all();

    job(0);

    lock.lock();
    finished_.wait(lock, [this] { return unfinished_ == 0; });
}

void Workers::work(int number, uint64_t round)
{
    std::unique_lock lock(mutex_);
    for (;;) {
        started_.wait(lock, [&] { return closing_ || round_ != round; });
        if (closing_)
            return;
        round = round_;
        if (number >= count_)
            continue;
        lock.unlock();
        (*job_)(number);
        lock.lock();
        if (--unfinished_ == 0)
            finished_.notify_one();
    }
}

} // namespace detile::av
