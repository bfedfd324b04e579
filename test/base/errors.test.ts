import fs from "node:fs";
import { errno, IO, IOError } from "../../src";
import { fileWith, inFolder, testOnLinux, thrownBy } from "../support/files";
import { perl, testWithPerl } from "../support/perl";

/** As Node fails with a number that libuv has no name for. */
function failOnce(name: "openSync" | "readSync" | "writeSync" | "fsyncSync", number: number, code = "UNKNOWN") {
  jest.spyOn(fs, name).mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code, errno: -number, syscall: name });
  });
}

testOnLinux.each([
  [122, "EDQUOT", "Disk quota exceeded"],
  [116, "ESTALE", "Stale file handle"],
  [117, "EUCLEAN", "Structure needs cleaning"],
  [524, "E524", "Unknown error 524"],
])("error %d is %s at every call", (number, code, message) => {
  const seen = () => [errno.code, +errno, `${errno}`];
  const wanted = [code, number, message];
  failOnce("openSync", number, `Unknown system error -${number}`);
  expect([IO.File.new(inFolder(), ">"), seen()]).toEqual([undefined, wanted]);

  const input = IO.File.new(fileWith("x"))!;
  failOnce("readSync", number, `Unknown system error -${number}`);
  expect([input.getline(), input.error(), input.close(), seen()]).toEqual([undefined, true, false, wanted]);

  const output = new IO.File(inFolder(), ">");
  failOnce("fsyncSync", number);
  expect(thrownBy(() => output.sync())).toMatchObject({ name: IOError.name, code, errno: -number });
  output.print("x");
  failOnce("writeSync", number);
  expect(thrownBy(() => output.close())).toMatchObject({ code, syscall: "write" });
});

testWithPerl("every number has the message that Perl gives it", () => {
  const messages = perl('print $! = $_, "\\n" for 1 .. 140').toString().trimEnd().split("\n");
  const ours = messages.map((_, index) => (errno.set(index + 1), [+errno, `${errno}`]));
  if (process.platform === "linux") expect(ours).toEqual(messages.map((message, index) => [index + 1, message]));
});
