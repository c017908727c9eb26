let isOn = false;

/** From now on this process writes no file, and runs no module of a service. Node's hooks make that the whole process. */
export function enterEditorMode(): void {
  isOn = true;
}

export function isEditorMode(): boolean {
  return isOn;
}
