// Jest's environment for Node, with an ordinary global object.
//
// In Jest's own, each use of a global such as `Math` or `Buffer` is a call into C++ and then through a proxy, which
// makes the library's loops several times slower than in a program.
const vm = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");

/** Node has this from 20.18 on. */
const { DONT_CONTEXTIFY } = vm.constants ?? {};

module.exports = class extends TestEnvironment {
  constructor(...args) {
    // The base class offers no way to choose its context.
    const { createContext } = vm;
    if (DONT_CONTEXTIFY) vm.createContext = () => createContext(DONT_CONTEXTIFY);
    try {
      super(...args);
    } finally {
      vm.createContext = createContext;
    }
    // Each `expect` captures a stack, even when it passes, and Jest asks for 100 frames.
    this.global.Error.stackTraceLimit = 12;
  }
};
