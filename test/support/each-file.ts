import { afterAll, vi } from 'vitest'
import { cleanUp } from './clean-up.js'

// Runs before each test file. Files that share a process share their imports too, so no helper registers a hook itself.
afterAll(cleanUp)
vi.useRealTimers()
vi.restoreAllMocks()
vi.unstubAllEnvs()
