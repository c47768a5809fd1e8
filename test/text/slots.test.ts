import { Random } from '../../src/kinds/random.ts';
import { range } from '../../src/text/lists.ts';
import { Slots } from '../../src/text/slots.ts';

test('a slot gives back what was put in it, once, however things come and go', () => {
  const random = new Random('slots');
  const [slots, model] = [new Slots(), new Map()];
  for (const turn of range(500)) {
    if (random.chance(0.4)) {
      const slot = slots.add({ turn });
      expect(model.has(slot)).toBe(false);
      model.set(slot, { turn });
    } else {
      const slot = random.int(0, 12);
      expect(slots.take(slot)).toEqual(model.get(slot));
      model.delete(slot);
    }
    expect(slots.size).toBe(model.size);
  }
  expect(new Set(slots.takeAll())).toEqual(new Set(model.values()));
  expect([slots.size, slots.values()]).toEqual([0, []]);
});
