/** Holds what the students of a failure run were told against what was stored. */
export function expectNothingLost(counts) {
  expect(counts).toMatchObject({ lost: 0, doubled: 0, wrongReplies: 0, stored: counts.acknowledged });
  expect(counts.acknowledged).toBeGreaterThanOrEqual(40);
}
