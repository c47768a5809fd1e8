const HERE = 'http://here.invalid';

/** Where to go after signing in: the path if it stays on this site as a browser reads it, and else the home page. */
export function localPath(text: string | undefined): string {
  if (!text?.startsWith('/') || !URL.canParse(text, HERE)) return '/';
  const { origin, pathname, search, hash } = new URL(text, HERE);
  return origin === HERE && !pathname.startsWith('//') ? pathname + search + hash : '/';
}
