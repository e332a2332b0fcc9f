// SPDX-License-Identifier: GPL-2.0-only
#include "sources/child_process.h"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <stdexcept>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace peridem::mesh {
namespace {

  constexpr char RESULT = 'r', FAILURE = 'f';

  /// Labels may inflate several thousand times, at some hundred megabytes a second.
  rlim_t seconds_for(double input_bytes)
  {
    return 10 + static_cast<rlim_t>(input_bytes / 2e4);
  }

  [[noreturn]] void be_the_child(int end, double input_bytes,
                                 const std::function<void(Channel &)> &read)
  {
    const int nowhere = open("/dev/null", O_RDWR);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      if (stream != end) dup2(nowhere, stream);
    const rlimit time{seconds_for(input_bytes), seconds_for(input_bytes)}, no_dump{0, 0};
    setrlimit(RLIMIT_CPU, &time);
    setrlimit(RLIMIT_CORE, &no_dump);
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
