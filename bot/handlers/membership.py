"""What Telegram says about the bot's own place in a chat."""

from telegram import ChatMember

from bot.handlers.turn import Turn


async def on_membership(turn: Turn) -> None:
    change = turn.update.my_chat_member
    if change and change.new_chat_member.status in (ChatMember.LEFT, ChatMember.BANNED):
        await turn.services.chats.close(turn.chat_id)


async def on_migration(turn: Turn) -> None:
    if message := turn.update.effective_message:
        await turn.services.chats.move(
            message.migrate_from_chat_id or turn.chat_id, message.migrate_to_chat_id or turn.chat_id
        )
