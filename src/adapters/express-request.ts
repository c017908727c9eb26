import type { Request } from 'express';

/** Node 22 and older. A newer V8 shares the hidden classes, and there a dictionary is the slower form. */
const COPIES_HIDDEN_CLASSES = parseInt(globalThis.process?.versions?.v8 ?? '') < 13;

/**
 * Express replaces the prototype of each request. From then on V8 copies the request's hidden class for every new
 * property, and looks all the others up afresh. Deleting a property makes it a dictionary, where adding one is cheap.
 */
export function makeRoomOn(request: Request): void {
  if (!COPIES_HIDDEN_CLASSES) return;
  const { res } = request;
  if (res && Reflect.deleteProperty(request, 'res')) request.res = res;
}
