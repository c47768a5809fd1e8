/** Counts from what the server said was left, so a wrongly set clock in the browser does no harm. */
export function addCountdown(element: HTMLElement): void {
  const end = Date.now() + Number(element.dataset.secondsLeft) * 1000;
  const show = (): void => {
    const seconds = Math.ceil((end - Date.now()) / 1000);
    const left = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')} left`;
    element.textContent = seconds > 0 ? left : 'Time is up';
  };
  show();
  setInterval(show, 500);
}
