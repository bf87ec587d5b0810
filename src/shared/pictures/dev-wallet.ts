export const DEV_WALLET_ICON: string = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 48"><rect width="48" height="48" fill="#ffd966"/><path d="M19 11h10m-8 0v10l-8 15h22l-8-15V11" fill="none" stroke="#4a3800" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/></svg>',
)}`
