/** Remembers what was worked out from a text. When it is full, the oldest entry makes room. */
export class Recent<T extends object> {
  private readonly values = new Map<string, T>();
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  get(key: string, make: () => T): T {
    let value = this.values.get(key);
    if (value === undefined) {
      this.values.set(key, (value = make()));
      if (this.values.size > this.size) this.values.delete(this.values.keys().next().value ?? key);
    }
    return value;
  }
}
