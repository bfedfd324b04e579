// Wine 8 fails a connection that asks for TCP keep-alive, as `fetch` does.
require("node:net").Socket.prototype.setKeepAlive = function () {
  return this;
};
