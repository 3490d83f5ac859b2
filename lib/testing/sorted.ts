/** How many items at the start of a list pass a test that none after them passes. */
export function countLeading<T>(list: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(list[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
