/**
 * Holds what comes and goes with each request. A Map or a Set would do, but the tables that V8 discards as they change
 * still point to their entries, and so keep finished requests in memory until the next full collection.
 */
export class Slots<T extends object> {
  private readonly held: (T | undefined)[] = [];
  private readonly free: number[] = [];

  get size(): number {
    return this.held.length - this.free.length;
  }

  /** Returns its slot, which is given to nothing else until it has been taken. */
  add(value: T): number {
    const slot = this.free.pop() ?? this.held.length;
    this.held[slot] = value;
    return slot;
  }

  take(slot: number): T | undefined {
    const value = this.held[slot];
    if (!value) return undefined;
    this.held[slot] = undefined;
    this.free.push(slot);
    return value;
  }

  values(): T[] {
    return this.held.filter((value) => value !== undefined);
  }

  takeAll(): T[] {
    return this.held.flatMap((_, slot) => this.take(slot) ?? []);
  }
}
