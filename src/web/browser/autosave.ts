import { one } from './dom.ts';

const PAUSE_MS = 600;
const RETRY_MS = 5_000;

/** Saves the form as a draft shortly after each change. One request at a time, so that an old draft never overtakes a new one. */
export function addAutosave(form: HTMLFormElement): void {
  const status = one(form, '[data-draft-status]', HTMLElement);
  let unsaved = false;
  let saving = false;
  let timer: number | undefined;

  function saveIn(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => void save(), delay);
  }

  async function send(): Promise<string> {
    const body = new URLSearchParams([...new FormData(form)] as [string, string][]);
    const response = await fetch(form.dataset.autosave ?? '', { method: 'POST', body, keepalive: true });
    return ((await response.json()) as { message: string }).message;
  }

  async function save(leaving = false): Promise<void> {
    if (!unsaved || (saving && !leaving)) return;
    [unsaved, saving] = [false, true];
    try {
      status.textContent = await send();
      saveIn(0);
    } catch {
      unsaved = true;
      status.textContent = 'The draft is not saved: the server cannot be reached. Keep this page open.';
      saveIn(RETRY_MS);
    } finally {
      saving = false;
    }
  }

  for (const type of ['input', 'change']) {
    form.addEventListener(type, () => {
      unsaved = true;
      saveIn(PAUSE_MS);
    });
  }
  form.addEventListener('submit', () => (unsaved = false));
  document.addEventListener('visibilitychange', () => void save(true));
}
