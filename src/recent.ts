/** A cache that keeps what was used lately, in two generations, so that neither a hit nor an eviction reorders anything. */
export class Recent<T> {
  private young = new Map<string, readonly [T, number]>();
  private old = new Map<string, readonly [T, number]>();
  private weight = 0;

  constructor(private readonly capacity: number) {}

  get(key: string): T | undefined {
    const found = this.young.get(key);
    if (found) return found[0];
    const older = this.old.get(key);
    return older && this.set(key, ...older);
  }

  set(key: string, value: T, weight = 1): T {
    if (this.weight + weight > this.capacity / 2) [this.old, this.young, this.weight] = [this.young, new Map(), 0];
    this.young.set(key, [value, weight]);
    this.weight += weight;
    return value;
  }

  delete(key: string): void {
    this.weight -= this.young.get(key)?.[1] ?? 0;
    this.young.delete(key);
    this.old.delete(key);
  }
}
