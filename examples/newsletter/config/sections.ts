import { defineConfig } from 'kiln-di';
import { Article, Schedule } from '../src/sections.js';

export default defineConfig((config) => {
  config.register('section.celadon', Article).args('glazes', 'Celadon turns green only when the kiln is short of air.');
  config.register('section.schedule', Schedule).args({ Tuesday: 1000, Friday: 1280 });
});
