// The server for the round trips: prints its port, sends back what each client sends, and ends with its own input.
const server = require("node:net").createServer((peer) => peer.on("data", (chunk) => peer.write(chunk)));
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
process.stdin.on("end", () => process.exit()).resume();
