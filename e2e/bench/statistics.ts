export function median(values: number[]): number {
  return values.toSorted((first, second) => first - second)[values.length >> 1] ?? NaN;
}
