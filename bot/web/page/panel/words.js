export default { zh: {} };
