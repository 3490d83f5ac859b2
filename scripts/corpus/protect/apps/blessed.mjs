import blessed from 'blessed';

const screen = blessed.screen();
const list = blessed.list({
  parent: screen,
  border: 'line',
  keys: true,
  mouse: true,
  items: ['apple', 'banana', 'cherry'],
  style: { selected: { inverse: true } },
});
list.on('select item', (item) => list.setLabel(`At ${item.content}`));
list.setLabel('Fruit?');
list.focus();
screen.key(['enter', 'C-c'], () => process.exit(0));
screen.render();
