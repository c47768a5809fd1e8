import { one } from './dom.ts';

const PAUSE_MS = 600;
const RETRY_MS = 5_000;

/** Saves the form as a draft shortly after each change. One request at a time, so that an old draft never overtakes a new one. */
export function addAutosave(form: HTMLFormElement): void {
  const status = one(form, '[data-draft-status]', HTMLElement);
  let unsaved = false;
  let saving = false;
  let submitted = false;
  let timer: number | undefined;

  function saveIn(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => void save(), delay);
  }

  function tell(message: string, saved: boolean): void {
    // A draft that the submission overtook is no cause for alarm.
    if (submitted) return;
    status.textContent = message;
    status.className = saved ? 'muted' : 'notice bad unsaved';
  }

  async function send(): Promise<{ saved: boolean; message: string }> {
    const body = new URLSearchParams([...new FormData(form)] as [string, string][]);
    const response = await fetch(form.dataset.autosave ?? '', { method: 'POST', body, keepalive: true });
    return (await response.json()) as { saved: boolean; message: string };
  }

  async function save(leaving = false): Promise<void> {
    if (!unsaved || (saving && !leaving)) return;
    [unsaved, saving] = [false, true];
    try {
      const { saved, message } = await send();
      tell(message, saved);
      saveIn(0);
    } catch {
      unsaved = true;
      tell('The draft is not saved: the server cannot be reached. Keep this page open.', false);
      saveIn(RETRY_MS);
    } finally {
      saving = false;
    }
  }

  for (const type of ['input', 'change']) {
    form.addEventListener(type, () => {
      [unsaved, submitted] = [true, false];
      // In the last seconds of a time limit, the pause could be what makes a change too late.
      saveIn(document.querySelector('[data-last-seconds]') ? 0 : PAUSE_MS);
    });
  }
  form.addEventListener('submit', () => ([unsaved, submitted] = [false, true]));
  document.addEventListener('visibilitychange', () => void save(true));
}
