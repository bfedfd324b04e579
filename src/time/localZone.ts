import { cached } from "../base/cache";
import { lazily } from "../base/lazily";
import { readZoneFile } from "../sys/zoneFiles";
import { fileZone } from "./fileZone";
import { intlZone } from "./intlZone";
import { ruleZone } from "./ruleZone";
import type { Zone } from "./Zone";

const systemZone = lazily(() => fromFile(undefined) ?? intlZone(undefined) ?? utcNamed("UTC"));

const zoneOfSetting = cached((setting) => {
  const name = setting.replace(/^:/, "");
  if (name === "") return utcNamed("UTC");
  // The C library takes an unknown zone for UTC, and its first letters for the abbreviation.
  return fromFile(name) ?? ruleZone(name) ?? intlZone(name) ?? utcNamed(/^[A-Za-z]{3,}/.exec(name)?.[0] ?? "");
});

/** The zone that the environment variable TZ names at this moment, or else the system's. */
export function localZone(): Zone {
  const setting = process.env.TZ;
  return setting === undefined ? systemZone() : zoneOfSetting(setting);
}

function fromFile(name: string | undefined): Zone | undefined {
  const data = readZoneFile(name);
  return data && fileZone(data);
}

function utcNamed(name: string): Zone {
  return () => ({ offset: 0, isDst: false, name });
}
