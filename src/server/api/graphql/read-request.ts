import { isJsonObject } from '../../../shared/json-object.js'
import { type HttpRequest, type HttpResponse, queryOf, refusal } from '../../platform/http/messages.js'

// The GraphQL over HTTP specification. graphql-http is not used, because it binds to the app's copy of graphql.

export const JSON_TYPE = 'application/json'
const GRAPHQL_TYPE = 'application/graphql-response+json'

export interface GraphQLRequest {
  query: string
  operationName?: string | null
  variables?: Record<string, unknown> | null
  /** The media type that the client wants its answer in. */
  answerType: string
}

type Fields = Record<string, unknown>

/** The request's parameters, or the response that refuses it. */
export async function readGraphQLRequest(request: HttpRequest): Promise<GraphQLRequest | HttpResponse> {
  const body = request.method === 'POST' ? await request.readBody() : undefined
  if (typeof body === 'object') return body
  const answerType = chooseAnswerType(request.header('accept') || '*/*')
  if (!answerType) {
    const accept = `${GRAPHQL_TYPE}; charset=utf-8, ${JSON_TYPE}; charset=utf-8`
    return refusal(406, `Accept ${JSON_TYPE} or ${GRAPHQL_TYPE}.`, { accept })
  }
  if (body === undefined && request.method !== 'GET') return wrongMethod('GET, POST')
  if (body !== undefined && utf8MediaType(request.header('content-type') ?? '') !== JSON_TYPE) {
    return refusal(415, `Send the body as "Content-Type: ${JSON_TYPE}", in UTF-8.`)
  }

  let fields: unknown
  try {
    fields = body === undefined ? fromQueryString(request.url) : JSON.parse(body)
  } catch {
    return refusal(
      400,
      body === undefined ? 'variables and extensions must be JSON.' : 'The body is not JSON.',
    )
  }
  const problem = findProblem(fields)
  if (problem) return refusal(400, problem)
  const { query, operationName, variables } = fields as GraphQLRequest
  return { query, operationName, variables, answerType }
}

export function wrongMethod(allow: string): HttpResponse {
  return refusal(405, 'Use POST. GET is for queries only, never mutations.', { allow })
}

function chooseAnswerType(accept: string): string | undefined {
  for (const type of accept.split(',').map(utf8MediaType)) {
    if (type === GRAPHQL_TYPE) return type
    if (type === JSON_TYPE || type === 'application/*' || type === '*/*') return JSON_TYPE
  }
  return undefined
}

/** The type without its parameters. Undefined if they name a charset other than UTF-8. */
function utf8MediaType(text: string): string | undefined {
  const [type, ...parameters] = text.toLowerCase().replace(/[\s"]/g, '').split(';')
  const charset = parameters.find((parameter) => parameter.startsWith('charset='))
  return charset === undefined || /^charset=utf-?8$/.test(charset) ? type : undefined
}

function fromQueryString(url: string): Fields {
  const search = queryOf(url)
  const json = (name: string): unknown => JSON.parse(search.get(name) || 'null')
  return {
    query: search.get('query'),
    operationName: search.get('operationName'),
    variables: json('variables'),
    extensions: json('extensions'),
  }
}

function findProblem(fields: unknown): string | undefined {
  if (Array.isArray(fields)) return 'Batching is not supported: send one operation a request.'
  if (!isJsonObject(fields)) return 'The body must be a JSON object.'
  if (typeof fields.query !== 'string') return 'Send the operation as text, in query.'
  if (typeof (fields.operationName ?? '') !== 'string') return 'operationName must be text.'
  const notObject = ['variables', 'extensions'].find((name) => !isJsonObject(fields[name] ?? {}))
  return notObject && `${notObject} must be a JSON object.`
}
