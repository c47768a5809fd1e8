import { itemsOf, showsLocks, transactionsOf } from '../../schedule/operation.ts';
import { printOperation } from '../../schedule/print.ts';
import { LockManager, type Setup } from '../../solver/locking/lock-manager.ts';
import { describeEvents } from '../../solver/locking/narrate.ts';
import { locksWanted } from '../../solver/locking/requests.ts';
import { runSchedule, stateOf, type LockState } from '../../solver/locking/simulate.ts';
import { lockTableFigure, type Figure, type Frame, type GraphFigure } from '../figures.ts';

export function waitsForFigure({ schedule }: Setup, { waitsFor }: LockState): GraphFigure {
  return { type: 'graph', caption: 'Waits-for graph', nodes: transactionsOf(schedule), edges: waitsFor };
}

export function stateFigures(setup: Setup, state: LockState): Figure[] {
  return [lockTableFigure(itemsOf(setup.schedule), state.locks), waitsForFigure(setup, state)];
}

/** A frame for each written operation. The manager is left at the end, for a kind that goes on from there. */
export function replaySteps(setup: Setup, manager: LockManager = new LockManager(setup)): Frame[] {
  const { schedule } = setup;
  const outcomes: string[] = [];
  const frames: Frame[] = [];
  runSchedule(setup, manager, ({ operation, outcome, events }) => {
    const current = outcomes.push(outcome === 'deferred' ? 'held back' : outcome) - 1;
    frames.push({
      sentence: `Step ${current + 1}, ${printOperation(operation)}: ${describeEvents(events, schedule)}`,
      figures: [
        {
          type: 'schedule',
          caption: 'Schedule',
          schedule,
          current,
          notes: [{ heading: 'On arrival', texts: [...outcomes] }],
        },
        ...stateFigures(setup, stateOf(manager)),
      ],
    });
  });
  return frames;
}

/** What a question must say about the lock manager, beyond its rules. */
export function lockConventions({ schedule, updateLocks }: Setup): string[] {
  const modes = locksWanted(schedule, updateLocks).flatMap((wanted) => wanted.map(({ mode }) => mode));
  const increments = modes.includes('I') ? ', an increment for I' : '';
  const updates = modes.includes('UPD') ? ' (UPD if the transaction writes the item later)' : '';
  return [
    showsLocks(schedule)
      ? 'A lock is held until it is unlocked or its transaction commits or aborts.'
      : `A read asks for an S lock${updates}${increments} and a write for an X lock. Locks are held until the transaction commits or aborts.`,
    'An upgrade need only be compatible with the other holders. If it is not, it waits at the front of the queue.',
  ];
}
