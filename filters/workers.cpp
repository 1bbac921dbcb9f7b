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
        threads_.emplace_back(&Workers::work, this);

    std::unique_lock lock(mutex_);
    job_ = &job;
    next_ = 1;
    count_ = count;
    unfinished_ = count - 1;
    lock.unlock();
    started_.notify_all();

    job(0);

    lock.lock();
    take_jobs(lock);
    finished_.wait(lock, [this] { return unfinished_ == 0; });
}

void Workers::take_jobs(std::unique_lock<std::mutex> &lock)
{
    while (next_ < count_) {
        const int number = next_++;
        lock.unlock();
        (*job_)(number);
        lock.lock();
        if (--unfinished_ == 0)
            finished_.notify_one();
    }
}

void Workers::work()
{
    std::unique_lock lock(mutex_);
    while (!closing_) {
        take_jobs(lock);
        started_.wait(lock, [this] { return closing_ || next_ < count_; });
    }
}

} // namespace detile::av
