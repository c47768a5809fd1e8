/** Every page works without script. Each module here adds to a plain form or list that is already there. */
import { addAutosave } from './autosave.ts';
import { addCountdown } from './countdown.ts';
import { all } from './dom.ts';
import { addConditions, addNoneBoxes } from './form.ts';
import { addGraphEditor } from './graph-editor.ts';
import { addReplay } from './replay.ts';
import { addScheduleEditor } from './schedule-editor.ts';

all(document, '[data-graph-editor]', HTMLElement).forEach(addGraphEditor);
all(document, '[data-schedule-editor]', HTMLElement).forEach(addScheduleEditor);
all(document, '[data-replay]', HTMLElement).forEach(addReplay);
all(document, '[data-seconds-left]', HTMLElement).forEach(addCountdown);
all(document, 'form.answer', HTMLFormElement).forEach(addConditions);
all(document, 'form.answer', HTMLFormElement).forEach(addNoneBoxes);
all(document, 'form[data-autosave]', HTMLFormElement).forEach(addAutosave);
