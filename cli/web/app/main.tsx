import { render } from 'preact';
import { App } from './app.js';
import { connect } from './connection.js';
import { openDesk, saveAll } from './editor/desk.js';
import './styles/app.css';

addEventListener('keydown', (event) => {
  if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  saveAll();
});

connect();
openDesk();
document.body.replaceChildren();
render(<App />, document.body);
