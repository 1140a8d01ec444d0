"""Makes assets/channels/channels.json from the courses entered beside it. The product never imports this."""
