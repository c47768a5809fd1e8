/** Hands what was picked back to the platform. Without script there is a button. */
import { one } from './dom.ts';

one(document, 'form[data-return]', HTMLFormElement).submit();
