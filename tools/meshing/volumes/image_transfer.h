// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/child_process.h"
#include "volumes/image.h"

namespace peridem::mesh {

/// The voxels are those at `data`, which spares a copy of a library's own.
inline void send_image(Channel &channel, const Image &image, const void *data)
{
  channel.send(image.grid);
  channel.send(image.axes);
  channel.send(image.type);
  channel.send(image.sizing);
  channel.send_all(image.unit);
  channel.send(data, image.grid.count() * image.type.bytes);
}

inline Image receive_image(Channel &channel)
{
  Image image;
  channel.receive(image.grid);
  channel.receive(image.axes);
  channel.receive(image.type);
  channel.receive(image.sizing);
  channel.receive_all(image.unit);
  image.data.resize(image.grid.count() * image.type.bytes);
  channel.receive(image.data.data(), image.data.size());
  return image;
}

}    // namespace peridem::mesh
