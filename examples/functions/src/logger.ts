export type Logger = (message: string) => void;

export function makeLogger(name: string): Logger {
  return (message) => console.log(`[${name}] ${message}`);
}
