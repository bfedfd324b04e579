import { narrow, type Numeric } from "./numbers";

const INTEGER_BITS = 64;

/** The sum that `%` asks for, modulo 2 to the power of `bits`. Integers are added exactly up to 64 bits. */
export class Checksum {
  private small = 0;
  /** What was moved out of `small` to keep it exact. */
  private large = 0n;
  private readonly inFloat: boolean;

  constructor(
    private readonly bits: number,
    letter: string,
  ) {
    this.inFloat = "fdF".includes(letter) || (bits > INTEGER_BITS && letter !== "b" && letter !== "B");
  }

  push(value: Numeric): void {
    const sum = this.small + Number(value);
    if (this.inFloat || (typeof value === "number" && Number.isSafeInteger(sum))) this.small = sum;
    else this.large += BigInt(value);
  }

  result(): Numeric {
    if (!this.inFloat)
      return narrow(BigInt.asUintN(Math.min(this.bits, INTEGER_BITS), this.large + BigInt(this.small)));
    const modulus = 2 ** this.bits;
    const rest = this.small % modulus;
    return rest < 0 ? (rest + modulus) % modulus : Math.abs(rest);
  }
}
