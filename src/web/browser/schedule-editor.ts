/** Keeps a text box and its time grid in step. The text is the answer, and the server is the only one to parse it. */
import { announceChange, make, one } from './dom.ts';
import { Board, type Setup } from './schedule-board.ts';
import type { Step } from './step-grid.ts';

const PAUSE_MS = 200;

export function addScheduleEditor(editor: HTMLElement): void {
  const setup = JSON.parse(editor.dataset.scheduleEditor ?? '') as Setup;
  const box = one(editor, 'textarea', HTMLTextAreaElement);
  const status = make('p', { class: 'help', role: 'status' });
  const board = new Board(setup, (steps) => {
    box.value = steps.map(({ text }) => text).join(' ');
    announceChange(box);
  });
  let timer: number | undefined;

  async function read(): Promise<void> {
    const text = box.value;
    const _csrf = one(document, '[name=_csrf]', HTMLInputElement).value;
    const reading = await fetch('/read-schedule', {
      method: 'POST',
      body: new URLSearchParams({ _csrf, text, items: setup.items.join(' ') }),
    })
      .then((response) => response.json() as Promise<{ steps?: Step[]; fault?: string }>)
      .catch(() => ({ steps: undefined, fault: 'The grid cannot be drawn just now. What you type still counts.' }));
    if (box.value !== text) return;
    status.textContent = reading.fault ?? (setup.modes ? 'Or press + to add a lock or an unlock before a step.' : '');
    if (!reading.steps) return;
    board.show(reading.steps);
    board.element.inert = false;
  }

  box.addEventListener('input', () => {
    // Until the grid has caught up, an edit there would overwrite what has been typed.
    board.element.inert = true;
    clearTimeout(timer);
    timer = setTimeout(() => void read(), PAUSE_MS);
  });
  editor.append(status, board.element);
  void read();
}
