function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b);
}

/** An exact number, so that three thirds make one. */
export class Fraction {
  static readonly ZERO = new Fraction(0n, 1n);
  static readonly ONE = new Fraction(1n, 1n);
  /** Points and counts are nearly always among these, and a gradebook holds them by the hundred thousand. */
  private static readonly WHOLE = Array.from({ length: 101 }, (_, top) => new Fraction(BigInt(top), 1n));

  private readonly top: bigint;
  private readonly bottom: bigint;

  private constructor(top: bigint, bottom: bigint) {
    if (bottom === 0n) throw new RangeError('Cannot divide by zero.');
    const divisor = bottom === 1n ? 1n : gcd(top, bottom) * (bottom < 0n ? -1n : 1n);
    this.top = divisor === 1n ? top : top / divisor;
    this.bottom = divisor === 1n ? bottom : bottom / divisor;
  }

  /** A decimal counts as written: 0.1 is one tenth. */
  static of(value: number | Fraction, over = 1): Fraction {
    if (over !== 1) return Fraction.of(value).over(over);
    if (value instanceof Fraction) return value;
    if (!Number.isInteger(value)) return new Fraction(BigInt(Math.round(value * 1e6)), 1_000_000n);
    return Fraction.WHOLE[value] ?? new Fraction(BigInt(value), 1n);
  }

  /** Reads what `toString` writes. */
  static parse(text: string): Fraction {
    const [top = '', bottom = '1'] = text.split('/');
    return new Fraction(BigInt(top), BigInt(bottom));
  }

  static sum(values: readonly (Fraction | number)[]): Fraction {
    return values.reduce<Fraction>((total, value) => total.plus(value), Fraction.ZERO);
  }

  static max(values: readonly Fraction[]): Fraction {
    return values.reduce((best, value) => (value.compare(best) > 0 ? value : best), values[0] ?? Fraction.ZERO);
  }

  plus(value: Fraction | number): Fraction {
    const other = Fraction.of(value);
    if (this.top === 0n) return other;
    if (this.bottom === other.bottom) return new Fraction(this.top + other.top, this.bottom);
    return new Fraction(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom);
  }

  times(value: Fraction | number): Fraction {
    const other = Fraction.of(value);
    if (this.top === this.bottom) return other;
    return new Fraction(this.top * other.top, this.bottom * other.bottom);
  }

  over(value: Fraction | number): Fraction {
    const other = Fraction.of(value);
    return new Fraction(this.top * other.bottom, this.bottom * other.top);
  }

  compare(value: Fraction | number): number {
    const other = Fraction.of(value);
    if (other === this) return 0;
    return Math.sign(Number(this.top * other.bottom - other.top * this.bottom));
  }

  equals(value: Fraction | number): boolean {
    return this.compare(value) === 0;
  }

  /** To the nearest `digits` decimals, with a half going up. For values that are not negative. */
  round(digits: number): number {
    const scale = 10n ** BigInt(digits);
    return Number((2n * this.top * scale + this.bottom) / (2n * this.bottom)) / Number(scale);
  }

  toNumber(): number {
    return Number(this.top) / Number(this.bottom);
  }

  toString(): string {
    return this.bottom === 1n ? String(this.top) : `${this.top}/${this.bottom}`;
  }
}
