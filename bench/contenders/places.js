const fs = require("node:fs");

/** The sum of the first bytes that `read` puts in a Buffer of 100, at the same random places for every contender. */
module.exports = function sumAtPlaces({ file, count }, read) {
  const [block, span] = [Buffer.alloc(100), fs.statSync(file).size - 100];
  let sum = 0;
  for (let n = 0, place = 1; n < count; n++) {
    place = (place * 48271) % 2147483647;
    read(block, place % span);
    sum += block[0];
  }
  return sum;
};
