import fs from "node:fs";
import { compress, numbered, textOf } from "../follow/support";
import { fileWith, inFolder } from "../support/files";
import { posixOnly } from "../support/platform";
import { compileExamples, launch, port, until } from "./support";

beforeAll(compileExamples);

const contentsOf = (name: string) => (fs.existsSync(inFolder(name)) ? fs.readFileSync(inFolder(name), "utf8") : "");

posixOnly("sends signals")("every line is shipped once, across kill -9 and rotations", async () => {
  const path = fileWith("first\n", "app.log");
  const start = () => launch(port("ship"), ["app.log", "out"]);
  let written = "first\n";
  const write = (lines: string[]) => {
    written += textOf(lines);
    fs.appendFileSync(path, textOf(lines));
  };

  let shipper = start();
  await until(() => contentsOf("out.state").includes("checkpoint"));
  for (const day of [1, 2, 3, 4]) {
    // The kill comes as soon as there is new output, which is mostly before its checkpoint has been saved.
    const shipped = written.length;
    write(numbered(`day ${day}, line`, 20_000));
    await until(() => fs.statSync(inFolder("out")).size > shipped);
    expect(await shipper.stop("SIGKILL")).toMatchObject({ stderr: "" });

    write([`day ${day}, while it was down`]);
    const rotated = `${path}-2026030${day}`;
    if (day % 2 === 0) fs.copyFileSync(path, rotated);
    else fs.renameSync(path, rotated);
    fs.writeFileSync(path, "");
    if (day > 2) compress(rotated);
    shipper = start();
  }
  write(["last"]);
  await until(() => contentsOf("out").endsWith("last\n"));
  expect(await shipper.stop("SIGTERM")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(contentsOf("out") === written).toBe(true);
  expect(JSON.parse(contentsOf("out.state")).size).toBe(written.length);
});
