// Makes `toEqual` compare handles by identity. By itself it would iterate over them, and so read them.
import { IO } from "../../src";

(expect as any).addEqualityTesters([
  (a, b) => (a instanceof IO.Handle || b instanceof IO.Handle ? a === b : undefined),
]);
