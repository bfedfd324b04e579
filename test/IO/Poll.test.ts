import { IO } from "../../src";
import { perl, testWithPerl } from "../support/perl";
import { posixOnly } from "../support/platform";
import { connection, kept, pair } from "./Socket/support";

const { POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLRDNORM, POLLWRNORM } = IO.Poll;

test("reports the events that were asked for, on sockets and pipes together", () => {
  const [near, far] = connection();
  const [reader, writer] = new IO.Pipe().handles().map(kept);
  const poll = IO.Poll.new();
  expect([poll.mask(near, POLLIN), poll.mask(reader, POLLRDNORM), poll.mask(far)]).toEqual([
    POLLIN,
    POLLRDNORM,
    undefined,
  ]);
  expect([poll.poll(0.01), poll.handles(POLLIN), poll.handles()]).toEqual([0, [], [near, reader]]);

  far.print("x");
  expect([poll.poll(), poll.events(near), poll.events(reader)]).toEqual([1, POLLIN, 0]);
  writer.printflush("x");
  poll.mask(far, POLLIN | POLLWRNORM);
  expect([poll.poll(-1), poll.events(reader), poll.events(far)]).toEqual([3, POLLRDNORM, POLLWRNORM]);
  expect(poll.handles(POLLIN | POLLRDNORM)).toEqual([near, reader]);

  poll.remove(near);
  expect([poll.mask(far, 0), poll.events(far), poll.handles()]).toEqual([undefined, 0, [reader]]);
});

test("counts buffered input, and a descriptor once", () => {
  const [near, far] = pair();
  const same = kept(IO.Handle.new_from_fd(near.fileno()!, "w"));
  far.print("one\ntwo\n");
  near.getline();
  const poll = new IO.Poll();
  poll.mask(near, POLLIN);
  expect([poll.poll(), poll.handles(POLLIN)]).toEqual([1, [near]]);
  poll.mask(same, POLLOUT);
  expect([poll.poll(), poll.events(near), poll.events(same)]).toEqual([1, POLLIN, POLLOUT]);
});

test("reports a closed handle, which can still be removed", () => {
  const [near] = pair();
  const poll = IO.Poll.new();
  poll.mask(near, POLLIN);
  near.close();
  expect([poll.poll(), poll.events(near)]).toEqual([1, POLLNVAL]);
  poll.remove(near);
  expect([poll.mask(near, POLLIN), poll.mask(new IO.File({ value: "" }), POLLIN), poll.poll(0)]).toEqual([
    undefined,
    undefined,
    0,
  ]);
});

posixOnly("Winsock reports no hang-up")("reports a hang-up unasked", () => {
  const [near, far] = pair();
  const poll = IO.Poll.new();
  poll.mask(near, POLLIN);
  far.close();
  expect([poll.poll(), poll.handles(POLLHUP | POLLERR)]).toEqual([1, [near]]);
});

test("bad arguments throw", () => {
  const poll = IO.Poll.new();
  expect(() => poll.mask(0 as any, POLLIN)).toThrow("handle must be an IO.Handle");
  expect(() => poll.mask(pair()[0], 1 << 16)).toThrow(RangeError);
  expect(() => poll.poll(NaN)).toThrow("timeout must be a number of seconds");
});

posixOnly("Perl emulates poll on Windows", testWithPerl)("the constants have Perl's values", () => {
  const names = Object.keys(IO.Poll);
  const values = perl(`use IO::Poll; print join " ", map IO::Poll->can($_)->(), qw(${names.join(" ")})`);
  expect([names.length, `${values}`]).toEqual([10, names.map((name) => IO.Poll[name]).join(" ")]);
});
