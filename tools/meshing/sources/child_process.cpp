// SPDX-License-Identifier: GPL-2.0-only
#include "sources/child_process.h"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <stdexcept>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace peridem::mesh {
namespace {

  constexpr char RESULT = 'r', FAILURE = 'f';

  void limit(int resource, double amount)
  {
    const rlimit both{static_cast<rlim_t>(amount), static_cast<rlim_t>(amount)};
    setrlimit(resource, &both);
  }

  /// Labels may inflate several thousand times, at some hundred megabytes a second.
  void limit_resources(double input_bytes)
  {
    limit(RLIMIT_CORE, 0);
    limit(RLIMIT_CPU, 2 + input_bytes / 2e4);
    if (double pages = 0; std::ifstream("/proc/self/statm") >> pages)
      limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + 5e8 + 2e4 * input_bytes);
  }

  [[noreturn]] void be_the_child(int end, double input_bytes,
                                 const std::function<void(Channel &)> &read)
  {
    const int nowhere = open("/dev/null", O_RDWR);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      if (stream != end) dup2(nowhere, stream);
    limit_resources(input_bytes);
    Channel channel(end);
    try {
      read(channel);
    } catch (const std::runtime_error &error) {
      channel.fail(error.what());
    } catch (const std::bad_alloc &) {
      channel.fail("it is too large for the memory, or a count in it is damaged");
    } catch (...) {
      channel.fail(DAMAGED_FILE);
    }
    _exit(0);
  }

  struct Child {
    pid_t id;
    int end;

    Child(const Child &) = delete;
    Child &operator=(const Child &) = delete;
    Child(pid_t process, int descriptor) : id(process), end(descriptor) {}

    ~Child()
    {
      close(end);
      if (id < 0) return;
      kill(id, SIGKILL);
      while (waitpid(id, nullptr, 0) < 0 && errno == EINTR) {}
    }
  };

  [[noreturn]] void cannot_start(int error)
  {
    throw std::runtime_error(std::string("its reader cannot be started: ") + std::strerror(error));
  }

}    // namespace

void Channel::send(const void *bytes, std::size_t count)
{
  if (!begun) {
    begun = true;
    send(RESULT);
  }
  for (const char *next = static_cast<const char *>(bytes); count > 0;) {
    const ssize_t sent = write(end, next, count);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) _exit(1);
    next += sent;
    count -= sent;
  }
}

void Channel::receive(void *bytes, std::size_t count)
{
  for (char *next = static_cast<char *>(bytes); count > 0;) {
    const ssize_t got = ::read(end, next, count);
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) throw std::runtime_error(DAMAGED_FILE);
    next += got;
    count -= got;
  }
}

void Channel::fail(const std::string &cause)
{
  if (!begun) {
    begun = true;
    send(FAILURE);
    send_all(cause);
  }
  _exit(1);
}

void read_in_child(double input_bytes, const std::function<void(Channel &)> &read,
                   const std::function<void(Channel &)> &take)
{
  int ends[2];
  if (pipe(ends) != 0) cannot_start(errno);
  const pid_t id = fork();
  const int error = errno;
  if (id == 0) {
    close(ends[0]);
    be_the_child(ends[1], input_bytes, read);
  }
  close(ends[1]);
  const Child child(id, ends[0]);
  if (id < 0) cannot_start(error);

  Channel channel(child.end);
  char outcome = FAILURE;
  channel.receive(outcome);
  if (outcome == RESULT) return take(channel);
  std::string cause;
  channel.receive_all(cause);
  throw std::runtime_error(cause);
}

}    // namespace peridem::mesh
