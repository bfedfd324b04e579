// Finds a directory again after it has been renamed, as an open directory handle does in Perl.
import { O_DIRECTORY, O_RDONLY } from "../sys/constants";
import { Descriptor } from "../sys/Descriptor";
import { type RawName, systemName } from "../sys/paths";
import { ifPossible, realpath } from "./calls";
import { canNameDescriptors, nameOfDescriptor } from "./descriptorNames";

/** A script need not close its directory handles, so only the latest ones hold a descriptor. */
const MOST_HELD = 16;

/** The anchors that hold a descriptor, oldest first. */
const holding = new Set<Anchor>();

/** Without a descriptor, or on a system that cannot give the name of one, it keeps the last name that it knew. */
export class Anchor {
  #path: RawName;
  #descriptor: Descriptor | undefined;

  /** `path` is absolute. */
  constructor(path: RawName) {
    this.#path = path;
    if (!canNameDescriptors()) return;
    const [oldest] = holding;
    if (holding.size === MOST_HELD) oldest.#giveWay();
    this.#descriptor = ifPossible(() => Descriptor.open(systemName(path), O_RDONLY | O_DIRECTORY, 0));
    if (this.#descriptor) holding.add(this);
  }

  /** The directory's present name. */
  path(): RawName {
    const descriptor = this.#descriptor;
    if (descriptor) this.#path = ifPossible(() => realpath(nameOfDescriptor(descriptor))) ?? this.#path;
    return this.#path;
  }

  release(): void {
    this.#descriptor?.release();
    this.#descriptor = undefined;
    holding.delete(this);
  }

  /** Notes the present name, and gives the descriptor up for a newer anchor. */
  #giveWay(): void {
    this.path();
    this.release();
  }
}
