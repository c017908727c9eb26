import { testProjects } from './projects.js';

testProjects(['import', 'read']);
