import { vi } from 'vitest'

// Runs before each file that shares its process. The project's own modules are loaded anew, with their hooks and
// their state. Packages stay loaded.
vi.resetModules()
vi.useRealTimers()
vi.restoreAllMocks()
vi.unstubAllEnvs()
