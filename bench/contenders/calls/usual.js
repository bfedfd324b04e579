const fs = require("node:fs/promises");
const timeCall = require("./timeCall");

const file = process.argv[3];
const block = Buffer.alloc(100);

async function main() {
  const handle = await fs.open(file);
  let lines;
  let position = 0;

  async function nextLine() {
    lines ??= (await fs.open(file)).readLines()[Symbol.asyncIterator]();
    const { done, value } = await lines.next();
    if (done) lines = undefined;
    return done ? 0 : value.length + 1;
  }

  async function nextBlock() {
    const { bytesRead } = await handle.read(block, 0, block.length, position);
    position = bytesRead === 0 ? 0 : position + bytesRead;
    return bytesRead;
  }

  await timeCall({
    awaitGetline: nextLine,
    awaitRead: nextBlock,
    awaitSeek: async (n) => (await handle.read(block, 0, block.length, (n * 7919) % 900_000)).bytesRead,
    awaitStat: async () => (await handle.stat()).size,
    awaitOpen: async () => (await (await fs.open(file)).close()) === undefined,
  });
  await handle.close();
}

void main();
