import { auth } from '../../../../lib/auth'

export const { GET, POST, OPTIONS } = auth.handlers
