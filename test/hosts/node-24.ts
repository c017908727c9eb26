import path from 'node:path';
import { cachedFolder, npmInstall } from '../support/packed.js';

/** The executable of Node 24, from the npm package for this platform. */
export function node24(): string {
  const { platform, arch } = process;
  const name = `node-${platform === 'win32' ? 'win' : platform === 'darwin' && arch === 'arm64' ? 'bin-darwin' : platform}-${arch}`;
  const folder = cachedFolder(`${name}-24`, (folder) => npmInstall(folder, '--ignore-scripts', `${name}@24`));
  return path.join(folder, 'node_modules', name, 'bin', platform === 'win32' ? 'node.exe' : 'node');
}
