// The user's text stays text in what an editor renders.

export function plain(text: string): string {
  return text.replace(/[\\`*_[\]<>&~$|#]/g, '\\$&').replace(/\s*[\r\n]\s*/g, ' ');
}

export function code(text: string): string {
  const [fence, space] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return fence + space + text.replace(/[\r\n]+/g, ' ') + space + fence;
}

export function block(language: string, text: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

function fenceFor(text: string, shortest: number): string {
  return '`'.repeat(Math.max(shortest, ...Array.from(text.matchAll(/`+/g), ([run]) => run.length + 1)));
}
